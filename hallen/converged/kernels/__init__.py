"""Functions of distance that know no mesh.

tube      two rings at any angle, in one medium
rings     two parallel rings, exactly
surface   what the soil adds, averaged over the rings

The tube's exact kernel and Sommerfeld's integrals are in `common`, since others need them too.
"""
