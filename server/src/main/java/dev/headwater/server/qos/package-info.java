/** How viewings go: takes in reports and CMCD, and turns them into metrics. It keeps all in memory. */
@NullMarked
package dev.headwater.server.qos;

import org.jspecify.annotations.NullMarked;
