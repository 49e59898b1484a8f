package dev.headwater.server.internal.http;

import dev.headwater.swarm.http.RequestTarget;
import dev.headwater.swarm.http.TokenedTarget;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.swarm.title.TitleId;
import org.jspecify.annotations.Nullable;

/** Reads a title's id and a viewer's token out of the URLs that name a whole title. */
public final class TitleUrls {
    private TitleUrls() {}

    /** Reads the id from a path of the form {@code prefix + id + suffix}. Any other path is answered with 404. */
    public static TitleId idIn(TokenedTarget url, String prefix, String suffix) {
        String name = RequestTarget.parse(url.target()).path().substring(prefix.length());
        String id = name.endsWith(suffix) ? name.substring(0, name.length() - suffix.length()) : "";
        if (!TitleId.isValid(id)) {
            throw ProblemException.notFound("the address must be " + prefix + "{id}" + suffix);
        }
        return new TitleId(id);
    }

    /**
     * Media URLs carry the token in their path, so that a playlist's relative URLs inherit it. A link to a watch page
     * or a torrent has no such need, and may carry it in the query instead.
     */
    public static @Nullable ViewerToken tokenInPathOrQuery(TokenedTarget url) {
        return url.token() != null ? url.token() : ViewerToken.inQuery(RequestTarget.parse(url.target()));
    }
}
