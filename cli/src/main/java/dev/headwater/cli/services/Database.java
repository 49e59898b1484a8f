package dev.headwater.cli.services;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * How to connect to PostgreSQL. The user and the password may also be part of the URL.
 *
 * <p>Replicas that start together take a lock in the database, so only one of them migrates it.
 *
 * @param poolSize the maximum number of connections that this process holds
 */
public record Database(
        String jdbcUrl, @Nullable String user, @Nullable String password, int poolSize) {
    static final int DEFAULT_POOL_SIZE = 5;

    /** Flyway holds its lock on one connection while it migrates the schema on another. */
    private static final int MIN_POOL_SIZE = 2;

    public Database {
        if (!jdbcUrl.startsWith("jdbc:postgresql:")) {
            throw new FormatException("--jdbc-url must read jdbc:postgresql://HOST:PORT/DATABASE");
        }
        if (poolSize < MIN_POOL_SIZE) {
            throw new FormatException("--jdbc-pool-size must be " + MIN_POOL_SIZE + " or more");
        }
    }

    public Database(String jdbcUrl, @Nullable String user, @Nullable String password) {
        this(jdbcUrl, user, password, DEFAULT_POOL_SIZE);
    }

    /** Connects once, so that a wrong address or password is reported in one line before Spring starts. */
    Database checked() throws IOException {
        DriverManager.setLoginTimeout(10);
        try {
            DriverManager.getConnection(jdbcUrl, user, password).close();
            return this;
        } catch (SQLException e) {
            throw new IOException(
                    "cannot use the database (" + flagsToBlameFor(e) + "): "
                            + String.valueOf(e.getMessage()).replace(jdbcUrl, toString()),
                    e);
        }
    }

    /**
     * Names the flags to check for a failed connection, by its SQLSTATE. Class 28 is a failed login, the driver uses
     * 08004 for a missing password, and 53300 means that the database has no connection left.
     */
    private static String flagsToBlameFor(SQLException failure) {
        String state = String.valueOf(failure.getSQLState());
        if (state.equals("53300")) {
            return "its max_connections, and every replica's --jdbc-pool-size";
        }
        return state.startsWith("28") || state.equals("08004") ? "--jdbc-user and --jdbc-password" : "--jdbc-url";
    }

    /** The URL without its query, which may hold a password. */
    @Override
    public String toString() {
        return jdbcUrl.split("\\?", 2)[0];
    }
}
