"""What both front ends build and both engines read: errors, symbols, values and the rule tree."""
