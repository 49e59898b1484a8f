package dev.headwater.system.rig;

import dev.headwater.swarm.tracker.Nat;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * An origin and some homes, each in a network namespace, on one bridge that leads nowhere else. The routers are Linux's
 * own NAT. The bridge does not use an address block that is set aside for tests, because miniupnpd refuses those.
 */
public final class Internet implements AutoCloseable {
    public static final String ORIGIN = "http://11.0.0.1:8080";

    private static final String ROUTER = """
        table ip home {
          chain outgoing { type nat hook postrouting priority 100; oifname "wan" masquerade %s; }
          chain to_router { type filter hook input priority 0; iifname "wan" ct state new drop; }
          chain through { type filter hook forward priority 0; iifname "wan" ct state new ct status ! dnat drop; %s }
        }""";

    private final Namespace core = new Namespace();
    private final List<Namespace> homes = new ArrayList<>();
    private int hosts = 1;

    public Internet() {
        core.run("ip link add internet type bridge; ip address add 11.0.0.1/24 dev internet; ip link set internet up");
        core.headwater(Map.of(), "up", "--data", TempFiles.folder(), "--port=8080", "--report-interval=1s")
                .url();
    }

    /** The origin's namespace. */
    public Namespace core() {
        return core;
    }

    /** A machine with a public address. */
    public Namespace openHost() {
        Namespace host = new Namespace();
        homes.add(host);
        core.run("ip link add port%d master internet up type veth peer name wan netns %d"
                .formatted(++hosts, host.pid()));
        host.run("ip address add 11.0.0.%d/24 dev wan; ip link set wan up".formatted(hosts));
        return host;
    }

    public Namespace router(Nat nat) {
        Namespace router = openHost();
        String rules = ROUTER.formatted(
                nat == Nat.SYMMETRIC ? "fully-random" : "", nat == Nat.NO_UDP ? "meta l4proto udp drop;" : "");
        router.run("ip link add lan type bridge; ip address add 192.168.1.1/24 dev lan; ip link set lan up;"
                + "echo 1 >/proc/sys/net/ipv4/ip_forward; echo '" + rules + "' | nft -f -");
        return router;
    }

    public Namespace hostBehind(Namespace router) {
        Namespace host = new Namespace();
        homes.add(host);
        router.run("ip link add port%d master lan up type veth peer name eth0 netns %d".formatted(++hosts, host.pid()));
        host.run("ip address add 192.168.1.%d/24 dev eth0; ip link set eth0 up; ip route add default via 192.168.1.1"
                .formatted(hosts));
        return host;
    }

    /** Ends all but the origin, the latest first, so that an agent can still reach its router as it stops. */
    public void closeHomes() {
        while (!homes.isEmpty()) {
            homes.remove(homes.size() - 1).close();
        }
    }

    @Override
    public void close() {
        closeHomes();
        core.close();
    }
}
