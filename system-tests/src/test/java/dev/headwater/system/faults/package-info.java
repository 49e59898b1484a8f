/** Tests of what happens when a process is killed, a disk fills, memory runs out or a dependency hangs. */
package dev.headwater.system.faults;
