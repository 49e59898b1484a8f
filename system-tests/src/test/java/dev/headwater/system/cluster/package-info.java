/** Tests of servers and trackers that run as separate processes or replicas, with Redis and S3. */
package dev.headwater.system.cluster;
