package dev.superstep.cli.chaos;

import java.util.Locale;

/** What can be done to a cluster. A leader or follower is that of one shard, chosen by the seed. */
public enum Fault {
  KILL_FOLLOWER(false),
  KILL_LEADER(false),
  KILL_BROKER(false),
  KILL_ALL(false),
  PAUSE_LEADER(false),
  ROLLING_RESTART(false),
  WIPE_NODE(false),
  ISOLATE_LEADER(true),
  ONE_WAY_PARTITION(true),
  CUT_OFF_BROKER(true),
  SWAP_ADDRESSES(true);

  private final boolean needsNetwork;

  Fault(boolean needsNetwork) {
    this.needsNetwork = needsNetwork;
  }

  /** Whether it can be done to containers only. */
  public boolean needsNetwork() {
    return needsNetwork;
  }

  /** The name on the command line and in reports. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
