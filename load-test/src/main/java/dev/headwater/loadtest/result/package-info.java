/** The results of a load test: what each shard recorded, the pass or fail requirements, and the reports. */
@NullMarked
package dev.headwater.loadtest.result;

import org.jspecify.annotations.NullMarked;
