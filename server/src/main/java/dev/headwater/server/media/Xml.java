package dev.headwater.server.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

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

/** Reads a manifest into an {@link XmlTree}, within the limits. It takes no DTD, so it opens nothing else. */
final class Xml extends DefaultHandler2 {
    private static final Pattern OPENING = Pattern.compile("(\\xEF\\xBB\\xBF|\\xFE\\xFF|\\xFF\\xFE)?[\\s\\x00]*<");

    private final String path;
    private final int linesSkipped;
    private final int fileLength;
    private final Deque<Open> open = new ArrayDeque<>();
    private final Set<String> names = new HashSet<>();
    private final StringBuilder baseUrl = new StringBuilder();
    private @Nullable XmlTree tree;
    private @Nullable Locator locator;
    private int elements;
    /** What the parser has taken since it last reported anything, and so may be holding in its buffers. */
    private int unreportedBytes;

    /** An element that has not ended yet, and its index in the tree. */
    private record Open(String name, int index) {
        static final Open NOT_KEPT = new Open("", -1);

        boolean isBaseUrl() {
            return name.equals("BaseURL");
        }
    }

    private Xml(String path, int linesSkipped, int fileLength) {
        this.path = path;
        this.linesSkipped = linesSkipped;
        this.fileLength = fileLength;
    }

    /** Whether the first thing in the file, in any of Unicode's encodings, is a tag. */
    static boolean recognises(ByteBuffer start) {
        return OPENING.matcher(ISO_8859_1.decode(start.duplicate())).lookingAt();
    }

    static XmlElement read(Findings findings, String path) throws IOException {
        long length = findings.files().lengthOf(path).orElseThrow();
        if (length > Limits.MAX_PLAYLIST_BYTES) {
            throw new FormatException(path + ": a manifest may have 16 MiB at most");
        }
        byte[] bytes = new byte[(int) length];
        findings.files().read(path, 0, bytes.length).get(bytes);
        int start = bytes.length > 3 && ByteBuffer.wrap(bytes).getInt() >>> 8 == 0xEFBBBF ? 3 : 0;
        int blank = start;
        int lines = 0;
        for (; blank < bytes.length && Character.isWhitespace(bytes[blank]); blank++) {
            lines += bytes[blank] == '\n' ? 1 : 0;
        }
        if (blank > start && blank + 1 < bytes.length && bytes[blank + 1] == '?') {
            findings.warnings()
                    .add("blank", path + " has blanks before its XML declaration, which some players refuse");
        }
        return new Xml(path, lines, bytes.length).parse(bytes, blank);
    }

    private XmlElement parse(byte[] bytes, int from) {
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            SAXParser parser = factory.newSAXParser();
            parser.setProperty("http://xml.org/sax/properties/lexical-handler", this);
            parser.parse(new Source(bytes, from), this);
            return new XmlElement(tree(), 0);
        } catch (SAXParseException e) {
            String cause = String.valueOf(e.getMessage());
            throw placeAt(e.getLineNumber())
                    .fault(
                            cause.contains("DOCTYPE")
                                    ? "a manifest may have no DOCTYPE"
                                    : "this is not well-formed XML: " + cause);
        } catch (SAXException | IOException e) {
            // The bytes are in memory, so even an IOException is about them: their encoding is unknown.
            throw placeAt(1).fault("this is not well-formed XML: " + e.getMessage());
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
            throw here().fault("a manifest may have " + Limits.MAX_PLAYLIST_ITEMS + " elements at most, nested "
                    + Limits.MAX_XML_DEPTH + " deep");
        }
        unreportedBytes = 0;
        countName(qualifiedName);
        String name = qualifiedName.substring(qualifiedName.indexOf(':') + 1);
        if (open.isEmpty()) {
            tree = new XmlTree(path, name, fileLength);
        }
        boolean isKept = open.isEmpty() || XmlTree.keepsChild(open.element().name(), name);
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
        if (open.element().isBaseUrl() && baseUrl.append(text, start, length).length() > Limits.MAX_LINE_BYTES) {
            throw here().fault("a BaseURL may have 1 MiB at most");
        }
    }

    @Override
    public void endElement(String uri, String localName, String name) {
        unreportedBytes = 0;
        Open ended = open.pop();
        if (ended.isBaseUrl()) {
            tree().put(XmlTree.TEXT, baseUrl.toString().strip());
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
        if (names.add(name) && names.size() > Limits.MAX_XML_NAMES) {
            throw here().fault("a manifest may use " + Limits.MAX_XML_NAMES + " different names at most");
        }
    }

    private XmlTree tree() {
        return Objects.requireNonNull(tree);
    }

    private Place here() {
        return placeAt(locator == null ? 1 : locator.getLineNumber());
    }

    private Place placeAt(int line) {
        return new Place(path, Math.max(1, line) + linesSkipped);
    }

    /** The parser gathers a whole tag or comment before it reports it, at several times its size in the file. */
    private final class Source extends ByteArrayInputStream {
        Source(byte[] bytes, int from) {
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
            if (unreportedBytes > Limits.MAX_LINE_BYTES) {
                throw here().fault("a tag or comment may have 1 MiB at most");
            }
            unreportedBytes += bytes;
        }
    }
}
