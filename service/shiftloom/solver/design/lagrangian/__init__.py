"""The cover LP over real shifts, solved through a price for each role and slot."""
