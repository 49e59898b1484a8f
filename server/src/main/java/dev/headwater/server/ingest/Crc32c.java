package dev.headwater.server.ingest;

/**
 * Combines the CRC-32C checksums of two consecutive byte ranges. The JDK's class cannot continue from a value that
 * another server has computed.
 */
final class Crc32c {
    /** The polynomial in reflected form, with the coefficient of x^0 in the top bit. */
    private static final int POLYNOMIAL = 0x82f63b78;

    private static final int X_TO_THE_8TH = 1 << 23;

    private Crc32c() {}

    /** Each further byte multiplies the first checksum by x^8, which is done here by repeated squaring. */
    static long join(long first, long second, long secondLength) {
        int shifted = (int) first;
        int power = X_TO_THE_8TH;
        for (long rest = secondLength; rest != 0; rest >>>= 1) {
            shifted = (rest & 1) == 0 ? shifted : multiply(shifted, power);
            power = multiply(power, power);
        }
        return Integer.toUnsignedLong(shifted) ^ second;
    }

    private static int multiply(int left, int right) {
        int product = 0;
        int term = right;
        for (int bits = left; bits != 0; bits <<= 1) {
            product ^= bits < 0 ? term : 0;
            term = (term >>> 1) ^ ((term & 1) == 0 ? 0 : POLYNOMIAL);
        }
        return product;
    }
}
