"""How kernels are compiled and cached, and the kernels that several folders share."""
