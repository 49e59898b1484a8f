package dev.headwater.swarm.title;

import dev.headwater.swarm.format.FormatException;

/** One file of a title. Its path is relative, with '/' between the names, and cannot lead out of the title. */
public record TitleFile(String path, long length) {
    public static final int MAX_PATH_LENGTH = 1024;

    public TitleFile {
        if (path.length() > MAX_PATH_LENGTH) {
            throw new FormatException("a path is longer than " + MAX_PATH_LENGTH + " characters");
        }
        for (int i = 0; i < path.length(); i++) {
            if (path.charAt(i) < ' ' || path.charAt(i) == 0x7f || path.charAt(i) == '\\') {
                throw new FormatException("'" + path + "' has a backslash or a control character in its name");
            }
        }
        if (path.isEmpty() || ("/" + path + "/").contains("//") || ("/" + path).contains("/.")) {
            throw new FormatException("'" + path + "' is not a plain relative path without hidden parts");
        }
        if (length < 0) {
            throw new FormatException("'" + path + "' has a negative length");
        }
    }
}
