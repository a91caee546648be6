package dev.once.core.support;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Short names for values that must not be kept or sent. Two values with one digest only share their flushes. */
public final class Digests {

    /** Making one costs as much as using it. */
    private static final ThreadLocal<MessageDigest> SHA_256 = ThreadLocal.withInitial(Digests::newDigest);

    private Digests() {}

    /** 63 bits of the text's SHA-256, always positive. It is the same on every node. */
    public static long of(String text) {
        MessageDigest digest = SHA_256.get();
        // A stack overflow may have interrupted its last use.
        digest.reset();
        byte[] hash = digest.digest(text.getBytes(StandardCharsets.UTF_8));
        return Math.max(1, ByteBuffer.wrap(hash).getLong() >>> 1);
    }

    private static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }

    /** A name that means something in this JVM alone, always negative. */
    public static long local(long hash) {
        return hash | Long.MIN_VALUE;
    }
}
