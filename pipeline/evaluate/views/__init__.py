"""The numbers behind the Visualize tab and the report.

The window imports these modules at its start, so they import scipy and scikit-learn inside their functions.
"""
