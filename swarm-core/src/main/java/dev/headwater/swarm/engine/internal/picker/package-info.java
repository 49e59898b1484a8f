/**
 * The piece pickers, which choose the next piece to request, and the record of what is already in flight. Start at
 * {@link PiecePicker}.
 */
@NullMarked
package dev.headwater.swarm.engine.internal.picker;

import org.jspecify.annotations.NullMarked;
