"""What runs with Django set up on one of the benchmark's labs, in a process of its own."""
