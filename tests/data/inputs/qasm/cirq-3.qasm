// Generated from Cirq v1.7.0

OPENQASM 3.0;
include "stdgates.inc";


// Qubits: [q(0), q(1), q(2), q(3)]
qubit[4] q;
bit[1] m_row0;
bit[1] m_row1;
bit[1] m_row2;


reset q[3];
ry(pi*0.5) q[3];
cz q[3],q[0];
cz q[3],q[1];
ry(pi*-0.5) q[3];
m_row0[0] = measure q[3];
reset q[3];
ry(pi*0.5) q[3];
cz q[3],q[1];
cz q[3],q[2];
ry(pi*-0.5) q[3];
m_row1[0] = measure q[3];
reset q[3];
ry(pi*0.5) q[3];
cz q[3],q[0];
cz q[3],q[1];
ry(pi*-0.5) q[3];
m_row2[0] = measure q[3];
