package dev.headwater.agent.cache;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Keeps two processes from working in one folder. The lock ends with its channel, or with the process. */
public final class FolderLock {
    private FolderLock() {}

    /** Locks the folder, or says that another {@code user} has it. */
    public static FileChannel take(Path folder, String user) throws IOException {
        FileChannel channel =
                FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        boolean taken;
        try {
            taken = channel.tryLock() != null;
        } catch (OverlappingFileLockException inThisProcess) {
            taken = false;
        }
        if (!taken) {
            channel.close();
            throw new IOException(folder + " is in use by another " + user);
        }
        return channel;
    }
}
