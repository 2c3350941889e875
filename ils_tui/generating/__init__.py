"""Random instances. A seed gives the same one in every release."""
