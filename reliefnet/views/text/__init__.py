"""Results as whole sentences. The text is plain: whoever shows it must escape it."""
