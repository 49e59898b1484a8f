/** Tests of the demo, the load test and the simulator, each run as a command. */
package dev.headwater.system.tools;
