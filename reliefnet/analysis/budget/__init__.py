"""What more money, another radius or another approach would buy."""
