package dev.headwater.server.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.headwater.swarm.format.FormatException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads an XML file into {@link XmlElement}s, within the limits. It takes no DTD, so it opens nothing else. */
final class Xml extends DefaultHandler {
    private static final Pattern OPENING = Pattern.compile("(\\xEF\\xBB\\xBF|\\xFE\\xFF|\\xFF\\xFE)?[\\s\\x00]*<");

    private final String path;
    private final int linesSkipped;
    private final Deque<Open> open = new ArrayDeque<>();
    private final List<XmlElement> top = new ArrayList<>();
    private @Nullable Locator locator;
    private int elements;

    private record Open(Place place, Map<String, String> attributes, List<XmlElement> children, StringBuilder text) {}

    private Xml(String path, int linesSkipped) {
        this.path = path;
        this.linesSkipped = linesSkipped;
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
            findings.warn("blank", path + " has blanks before its XML declaration, which some players refuse");
        }
        return new Xml(path, lines).parse(bytes, blank);
    }

    private XmlElement parse(byte[] bytes, int from) {
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.newSAXParser().parse(new ByteArrayInputStream(bytes, from, bytes.length - from), this);
            return top.get(0);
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

    @Override
    public void startElement(String uri, String localName, String name, Attributes given) {
        Place place = placeAt(locator == null ? 1 : locator.getLineNumber());
        if (open.size() == Limits.MAX_XML_DEPTH || ++elements > Limits.MAX_PLAYLIST_ITEMS) {
            throw place.fault("a manifest may have " + Limits.MAX_PLAYLIST_ITEMS + " elements at most, nested "
                    + Limits.MAX_XML_DEPTH + " deep");
        }
        Map<String, String> attributes = new HashMap<>();
        for (int i = 0; i < given.getLength(); i++) {
            attributes.put(given.getQName(i), given.getValue(i).strip());
        }
        open.push(new Open(place, Map.copyOf(attributes), new ArrayList<>(), new StringBuilder(0)));
    }

    @Override
    public void characters(char[] text, int start, int length) {
        open.element().text().append(text, start, length);
    }

    /** Prefixes are dropped from names: packagers bind DASH's namespace to any, or to none, or forget to bind one. */
    @Override
    public void endElement(String uri, String localName, String name) {
        Open ended = open.pop();
        (open.isEmpty() ? top : open.element().children())
                .add(new XmlElement(
                        ended.place(),
                        name.substring(name.indexOf(':') + 1),
                        ended.attributes(),
                        List.copyOf(ended.children()),
                        ended.text().toString().strip()));
    }

    private Place placeAt(int line) {
        return new Place(path, Math.max(1, line) + linesSkipped);
    }
}
