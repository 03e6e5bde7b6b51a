"""What every subject shares: a product as given, its models once chosen, and its mart rows."""
