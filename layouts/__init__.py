"""What things look like: settings, components, figures and pages. Nothing here keeps state."""
