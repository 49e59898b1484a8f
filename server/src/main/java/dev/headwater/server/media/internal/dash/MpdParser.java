package dev.headwater.server.media.internal.dash;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.headwater.server.media.Limits;
import dev.headwater.server.media.internal.format.InspectionBuilder;
import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.server.media.internal.format.SourceLine;
import dev.headwater.swarm.format.FormatException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.ext.DefaultHandler2;

/**
 * Parses a DASH manifest into an {@link MpdTree}, within the limits. It refuses a DTD, so it never opens another file
 * or URL.
 */
final class MpdParser extends DefaultHandler2 {
    private static final Pattern OPENING = Pattern.compile("(\\xEF\\xBB\\xBF|\\xFE\\xFF|\\xFF\\xFE)?[\\s\\x00]*<");

    private final String path;
    private final int linesSkipped;
    private final int fileLength;
    private final Deque<Open> open = new ArrayDeque<>();
    private final Set<String> names = new HashSet<>();
    private final StringBuilder baseUrl = new StringBuilder();
    private @Nullable MpdTree tree;
    private @Nullable Locator locator;
    private int elements;
    /** The bytes that the parser has read since its last callback, and so may be holding in its buffers. */
    private int unreportedBytes;

    /** An element that has not ended yet, and its index in the tree. */
    private record Open(String name, int index) {
        static final Open NOT_KEPT = new Open("", -1);

        boolean isBaseUrl() {
            return name.equals("BaseURL");
        }
    }

    private MpdParser(String path, int linesSkipped, int fileLength) {
        this.path = path;
        this.linesSkipped = linesSkipped;
        this.fileLength = fileLength;
    }

    /** Whether the first thing in the file, in any of Unicode's encodings, is a tag. */
    static boolean recognises(ByteBuffer start) {
        return OPENING.matcher(ISO_8859_1.decode(start.duplicate())).lookingAt();
    }

    static MpdElement read(InspectionBuilder title, String path) throws IOException {
        long length = title.files().lengthOf(path).orElseThrow();
        if (length > Limits.MAX_PLAYLIST_BYTES) {
            throw new FormatException(path + ": a manifest may have 16 MiB at most");
        }
        byte[] bytes = new byte[(int) length];
        title.files().read(path, 0, bytes.length).get(bytes);
        int start = bytes.length > 3 && ByteBuffer.wrap(bytes).getInt() >>> 8 == 0xEFBBBF ? 3 : 0;
        int blank = start;
        int lines = 0;
        for (; blank < bytes.length && Character.isWhitespace(bytes[blank]); blank++) {
            lines += bytes[blank] == '\n' ? 1 : 0;
        }
        if (blank > start && blank + 1 < bytes.length && bytes[blank + 1] == '?') {
            title.warnings().add("blank", path + " has blanks before its XML declaration, which some players refuse");
        }
        return new MpdParser(path, lines, bytes.length).parse(bytes, blank);
    }

    private MpdElement parse(byte[] bytes, int from) {
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            SAXParser parser = factory.newSAXParser();
            parser.setProperty("http://xml.org/sax/properties/lexical-handler", this);
            parser.parse(new BoundedInput(bytes, from), this);
            return new MpdElement(tree(), 0);
        } catch (SAXParseException e) {
            String cause = String.valueOf(e.getMessage());
            throw placeAt(e.getLineNumber())
                    .error(
                            cause.contains("DOCTYPE")
                                    ? "a manifest may have no DOCTYPE"
                                    : "this is not well-formed XML: " + cause);
        } catch (SAXException | IOException e) {
            // The bytes are in memory, so even an IOException is about them: their encoding is unknown.
            throw placeAt(1).error("this is not well-formed XML: " + e.getMessage());
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void setDocumentLocator(Locator given) {
        locator = given;
    }

    /** Prefixes are dropped from names: packagers bind DASH's namespace to any, or to none, or forget to bind one. */
    @Override
    public void startElement(String uri, String localName, String qualifiedName, Attributes given) {
        if (open.size() == Limits.MAX_XML_DEPTH || ++elements > Limits.MAX_PLAYLIST_ITEMS) {
            throw here().error("a manifest may have " + Limits.MAX_PLAYLIST_ITEMS + " elements at most, nested "
                    + Limits.MAX_XML_DEPTH + " deep");
        }
        unreportedBytes = 0;
        countName(qualifiedName);
        String name = qualifiedName.substring(qualifiedName.indexOf(':') + 1);
        if (open.isEmpty()) {
            tree = new MpdTree(path, name, fileLength);
        }
        boolean isKept = open.isEmpty() || MpdTree.keepsChild(open.element().name(), name);
        open.push(isKept ? new Open(name, tree().open(name, here().line())) : Open.NOT_KEPT);
        for (int i = 0; i < given.getLength(); i++) {
            countName(given.getQName(i));
            if (isKept) {
                tree().put(given.getQName(i), given.getValue(i).strip());
            }
        }
    }

    @Override
    public void characters(char[] text, int start, int length) {
        unreportedBytes = 0;
        if (open.element().isBaseUrl() && baseUrl.append(text, start, length).length() > ParseLimits.MAX_LINE_BYTES) {
            throw here().error("a BaseURL may have 1 MiB at most");
        }
    }

    @Override
    public void endElement(String uri, String localName, String name) {
        unreportedBytes = 0;
        Open ended = open.pop();
        if (ended.isBaseUrl()) {
            tree().put(MpdTree.TEXT, baseUrl.toString().strip());
            baseUrl.setLength(0);
        }
        if (!ended.equals(Open.NOT_KEPT)) {
            tree().close(ended.index());
        }
    }

    @Override
    public void comment(char[] text, int start, int length) {
        unreportedBytes = 0;
    }

    @Override
    public void processingInstruction(String target, String data) {
        unreportedBytes = 0;
        countName(target);
    }

    private void countName(String name) {
        if (names.add(name) && names.size() > ParseLimits.MAX_XML_NAMES) {
            throw here().error("a manifest may use " + ParseLimits.MAX_XML_NAMES + " different names at most");
        }
    }

    private MpdTree tree() {
        return Objects.requireNonNull(tree);
    }

    private SourceLine here() {
        return placeAt(locator == null ? 1 : locator.getLineNumber());
    }

    private SourceLine placeAt(int line) {
        return new SourceLine(path, Math.max(1, line) + linesSkipped);
    }

    /**
     * Limits the length of a tag or comment. The parser buffers each one whole, at several times its size in the file.
     */
    private final class BoundedInput extends ByteArrayInputStream {
        BoundedInput(byte[] bytes, int from) {
            super(bytes, from, bytes.length - from);
        }

        /** The XML declaration is read a byte at a time. */
        @Override
        public synchronized int read() {
            count(1);
            return super.read();
        }

        @Override
        public synchronized int read(byte[] into, int offset, int length) {
            count(Math.min(length, available()));
            return super.read(into, offset, length);
        }

        private void count(int bytes) {
            if (unreportedBytes > ParseLimits.MAX_LINE_BYTES) {
                throw here().error("a tag or comment may have 1 MiB at most");
            }
            unreportedBytes += bytes;
        }
    }
}
