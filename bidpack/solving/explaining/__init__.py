"""Why a bid lost, and the price at which it would have matched the result."""
