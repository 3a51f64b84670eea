"""Each function draws on a Matplotlib figure or axes that the caller owns."""
