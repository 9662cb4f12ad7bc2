"""From rates and demand to the lines of a price, and the working behind them."""
