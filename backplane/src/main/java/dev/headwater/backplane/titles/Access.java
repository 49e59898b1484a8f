package dev.headwater.backplane.titles;

import dev.headwater.backplane.tokens.Keyring;

/** What {@link AccessPolicy} has decided about a request. Each protocol turns a denial into its own kind of error. */
public sealed interface Access {
    /** The request may have the title. */
    sealed interface Granted extends Access {
        Listing title();
    }

    /** The request is refused. */
    sealed interface Denied extends Access {
        /** A sentence that the client may be shown. It never repeats the token. */
        String reason();
    }

    /** The title is open to everybody, so any token that came with the request was ignored. */
    record PublicTitle(Listing title) implements Granted {}

    /** The request has a valid token for the title. The permit says when that token expires. */
    record ValidToken(Listing title, Keyring.Permit permit) implements Granted {}

    /** No published title has the id or the info hash that was asked for. */
    record UnknownTitle(String reason) implements Denied {}

    /** The title is private, and the request has no token. */
    record MissingToken() implements Denied {
        @Override
        public String reason() {
            return "the title is private, and needs a token";
        }
    }

    /** The token is malformed, forged, expired or meant for another title. */
    record InvalidToken(String reason) implements Denied {}

    /** The client's address has used up its rate limit. */
    record RateLimited() implements Denied {
        @Override
        public String reason() {
            return "too many requests from this address";
        }
    }
}
