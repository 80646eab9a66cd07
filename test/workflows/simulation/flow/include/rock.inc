PORO
 10*0.2 /
PERMX
 10*{{PERM}} /
INCLUDE
 '../include/isotropic.inc' /
