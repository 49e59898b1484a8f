package dev.headwater.agent.cache;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A file lock that keeps two processes from using the same folder. It is released when its channel is closed or the
 * process ends.
 */
public final class FolderLock {
    private FolderLock() {}

    /**
     * Locks the folder, or throws if it is already locked.
     *
     * @param user what kind of process uses such a folder, for the error message
     */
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
