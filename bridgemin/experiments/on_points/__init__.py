"""What only the bridge models have: the paper's exact laws, and its experiments on them."""
