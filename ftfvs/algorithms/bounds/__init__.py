"""Inequalities that every solution meets, and the lower bounds that follow."""
