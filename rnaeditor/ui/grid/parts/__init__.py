"""The widgets that make up the grid."""
