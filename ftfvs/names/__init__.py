"""The columns, figures and fonts that a config may name. Its check and the analysis both need them."""
