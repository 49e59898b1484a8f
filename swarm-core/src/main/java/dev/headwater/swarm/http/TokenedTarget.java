package dev.headwater.swarm.http;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import org.jspecify.annotations.Nullable;

/**
 * A request's target, split from its optional {@code /t/{token}} prefix. The token is in the path so that the relative
 * URLs in a playlist keep it.
 */
public record TokenedTarget(@Nullable ViewerToken token, String target) {

    public static TokenedTarget parse(String requested) {
        int start = ViewerToken.PREFIX.length();
        int end = requested.startsWith(ViewerToken.PREFIX) ? requested.indexOf('/', start) : -1;
        if (end <= start || requested.lastIndexOf('?', end) >= 0) {
            return new TokenedTarget(null, requested);
        }
        Bytes token = PercentEncoding.decodeRequested(requested.substring(start, end));
        return new TokenedTarget(new ViewerToken(token.text()), requested.substring(end));
    }
}
