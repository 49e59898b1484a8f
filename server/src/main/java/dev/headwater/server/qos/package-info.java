/**
 * Turns viewers' reports and players' CMCD into quality-of-experience metrics, entirely in memory. Reports enter at
 * {@link dev.headwater.server.qos.ReportRouter}.
 */
@NullMarked
package dev.headwater.server.qos;

import org.jspecify.annotations.NullMarked;
