package dev.headwater.server.store;

import dev.headwater.swarm.format.FormatException;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * An S3 bucket for the media. Credentials come from the AWS SDK's standard chain.
 *
 * @param location the bucket's name, and after a '/' the folder in it, if any
 * @param endpoint the URL of an S3-compatible store other than Amazon's, which gets path-style requests
 * @param cacheBytes the size of the read cache on the local disk
 */
public record BucketSettings(String location, @Nullable URI endpoint, String region, long cacheBytes) {
    private static final long MIN_CACHE_BYTES = 16_000_000;

    public BucketSettings {
        location = location.strip().replaceFirst("^s3://", "").replaceFirst("/+$", "");
        if (!location.matches("[A-Za-z0-9][\\w.-]{1,253}[A-Za-z0-9](/[\\w-][\\w.-]*)*")) {
            throw new FormatException("--s3-bucket must read BUCKET or BUCKET/FOLDER, such as video/headwater");
        }
        if (!region.matches("[\\w-]+")) {
            throw new FormatException("--s3-region must be a name such as eu-west-1");
        }
        if (cacheBytes < MIN_CACHE_BYTES) {
            throw new FormatException("--s3-cache-size must be 16MB or more");
        }
    }

    String bucket() {
        return location.split("/", 2)[0];
    }

    /** Returns the prefix of all object keys, which is empty or ends in a slash. */
    String prefix() {
        return (location + "/").substring(bucket().length() + 1);
    }
}
