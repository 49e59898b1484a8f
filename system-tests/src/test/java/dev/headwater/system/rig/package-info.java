/**
 * What the system tests are built from: child processes, real outside servers, test media and small clients. Start from
 * {@link Program}, which runs a process, and {@link Origins}, which gives a running origin.
 */
package dev.headwater.system.rig;
