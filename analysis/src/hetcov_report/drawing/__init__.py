"""What all figures share: fonts, the look of each method, text and the grid of panels."""
