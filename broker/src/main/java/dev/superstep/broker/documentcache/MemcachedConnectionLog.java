package dev.superstep.broker.documentcache;

import com.spotify.folsom.guava.HostAndPort;
import com.spotify.folsom.reconnect.AbstractReconnectionListener;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs one line when a memcached server goes away and one when it returns, not one per attempt. */
final class MemcachedConnectionLog extends AbstractReconnectionListener {
  private static final Logger log = LoggerFactory.getLogger(MemcachedConnectionLog.class);

  private final Set<HostAndPort> down = ConcurrentHashMap.newKeySet();

  @Override
  public void reconnectionQueuedFromError(
      @Nullable Throwable cause, HostAndPort server, long backoffMillis, int attempt) {
    if (down.add(server)) {
      log.warn("Cannot reach memcached at {}; its documents come from the nodes meanwhile", server);
    }
  }

  @Override
  public void reconnectionSuccessful(HostAndPort server, int attempt, boolean staysConnected) {
    down.remove(server);
    log.info("Connected to memcached at {}", server);
  }
}
