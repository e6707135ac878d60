"""What all figures share: page size, styles, labels, ticks and marks."""
