"""Rules inside the kernel, which calls each as a C function, its *hook*.

So a rule is compiled on its own, once for every kind of network, and never with the kernel. A hook
is given the start of the arrival's record, and the address of the rule's arguments.
It returns the start of the chosen node's, or -1 if the rule has failed.
"""
