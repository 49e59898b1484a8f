package dev.headwater.swarm.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.swarm.Samples;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WireCodecTest {
    @Test
    void writesTheBytesThatTheBepsGive() {
        assertThat(hex(WireCodec.encode(WireMessage.Flag.HAVE_ALL))).isEqualTo("000000010e");
        assertThat(hex(WireCodec.encode(new WireMessage.Reject(new Block(1, 2, 3)))))
                .isEqualTo("0000000d10000000010000000200000003");
        assertThat(Bitfields.pack(BitSet.valueOf(new long[] {0b1_0000_0011}), 9).hex())
                .isEqualTo("c080");
        assertThat(hex(Handshake.ours(Samples.manifest().infoHash(), Samples.peerId(1))
                                .encode())
                        .substring(40, 56))
                .isEqualTo("0000000000100004");
    }

    @Test
    void anEncryptedHandshakeFailsOnItsFirstByte() {
        assertThatThrownBy(() -> Handshake.read(ByteBuffer.wrap(new byte[] {0x7a})))
                .isInstanceOf(FormatException.class);
    }

    @Test
    void aHandshakeIsReadOnlyOnceItIsWhole() {
        Handshake sent = new Handshake(Samples.manifest().infoHash(), Samples.peerId(1), false, true);

        assertThat(Handshake.read(sent.encode().limit(67))).isEmpty();
        assertThat(Handshake.read(sent.encode())).contains(sent);
    }

    @ParameterizedTest
    @CsvSource({
        "7fffffff, longer than",
        "ffffffff, longer than",
        "000000020100, too long",
        "000000020400, cut off",
        "0000000504ffffffff, 2^31"
    })
    void refusesABadFrame(String hex, String cause) {
        assertThatThrownBy(() -> WireCodec.read(Bytes.fromHex(hex).buffer())).hasMessageContaining(cause);
    }

    @Test
    void refusesABitfieldThatDoesNotFit() {
        assertThatThrownBy(() -> Bitfields.unpack(Bytes.fromHex("ff"), 7)).hasMessageContaining("spare bit");
        assertThatThrownBy(() -> Bitfields.unpack(Bytes.fromHex("ff"), 9)).hasMessageContaining("does not fit");
    }

    @Property(seed = "1")
    void readsWhatItWritesHoweverTheBytesAreSplit(
            @ForAll("messages") List<WireMessage> sent, @ForAll @IntRange(min = 1, max = 40) int step) {
        ByteBuffer stream = joined(sent).buffer().limit(0);
        List<WireMessage> read = new ArrayList<>();

        while (stream.limit() < stream.capacity()) {
            stream.limit(Math.min(stream.capacity(), stream.limit() + step));
            Stream.generate(() -> WireCodec.read(stream))
                    .takeWhile(Optional::isPresent)
                    .forEach(message -> read.add(message.get()));
        }

        assertThat(read).isEqualTo(sent);
    }

    @Property(seed = "2")
    void survivesDamage(@ForAll("messages") List<WireMessage> sent, @ForAll long seed) {
        ByteBuffer stream = Samples.damaged(joined(sent), seed).buffer();

        Samples.assertReadsOrRefuses(() -> Stream.generate(() -> WireCodec.read(stream))
                .takeWhile(Optional::isPresent)
                .toList());
    }

    @Provide
    Arbitrary<List<WireMessage>> messages() {
        Arbitrary<Integer> number = Arbitraries.integers().greaterOrEqual(0);
        Arbitrary<Bytes> bytes =
                Arbitraries.bytes().array(byte[].class).ofMaxSize(30).map(Bytes::copyOf);
        Arbitrary<Block> block = Combinators.combine(number, number, number).as(Block::new);
        return Arbitraries.<WireMessage>oneOf(
                        Arbitraries.of(WireMessage.Flag.class),
                        number.map(WireMessage.Have::new),
                        bytes.map(WireMessage.Bitfield::new),
                        block.map(WireMessage.Request::new),
                        block.map(WireMessage.Cancel::new),
                        block.map(WireMessage.Reject::new),
                        Combinators.combine(number, number, bytes).as(WireMessage.Data::new),
                        Combinators.combine(Arbitraries.integers().between(0, 255), bytes)
                                .as(WireMessage.Extended::new),
                        Combinators.combine(Arbitraries.of(9, 13, 17, 200), bytes)
                                .as(WireMessage.Other::new))
                .list()
                .ofMinSize(1)
                .ofMaxSize(8);
    }

    private static Bytes joined(List<WireMessage> messages) {
        return Bytes.fromHex(
                messages.stream().map(WireCodec::encode).map(WireCodecTest::hex).collect(Collectors.joining()));
    }

    private static String hex(ByteBuffer buffer) {
        return Bytes.read(buffer, buffer.remaining()).hex();
    }
}
