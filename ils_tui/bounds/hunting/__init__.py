"""The hunt for small instances that strain or break a bound."""
