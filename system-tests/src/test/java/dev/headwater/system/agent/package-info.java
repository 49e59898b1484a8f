/** Tests of the agent as a player sees it: real players read every kind of media through its gateway. */
package dev.headwater.system.agent;
