"""The numbers behind the Visualize tab and the report."""
