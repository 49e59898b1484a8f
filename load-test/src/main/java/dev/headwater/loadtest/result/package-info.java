/** What a load test found: its report, its shards' records, and the requirements on it. */
@NullMarked
package dev.headwater.loadtest.result;

import org.jspecify.annotations.NullMarked;
