// Generated from Cirq v1.7.0

OPENQASM 2.0;
include "qelib1.inc";


// Qubits: [q(0), q(1), q(2), q(3)]
qreg q[4];
creg m_row0[1];
creg m_row1[1];
creg m_row2[1];


reset q[3];
ry(pi*0.5) q[3];
cz q[3],q[0];
cz q[3],q[1];
ry(pi*-0.5) q[3];
measure q[3] -> m_row0[0];
reset q[3];
ry(pi*0.5) q[3];
cz q[3],q[1];
cz q[3],q[2];
ry(pi*-0.5) q[3];
measure q[3] -> m_row1[0];
reset q[3];
ry(pi*0.5) q[3];
cz q[3],q[0];
cz q[3],q[1];
ry(pi*-0.5) q[3];
measure q[3] -> m_row2[0];
