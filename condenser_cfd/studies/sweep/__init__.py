"""Many runs or ratings in one folder, which can be stopped at any moment and resumed."""
