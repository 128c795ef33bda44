"""What an instance is: the protocol of its objective, its limits, and the steps that all bounds and proofs share."""
