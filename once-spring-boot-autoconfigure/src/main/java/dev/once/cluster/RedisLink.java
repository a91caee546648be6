package dev.once.cluster;

import dev.once.core.control.MethodCatalog;

/** What a node has while it is connected. */
record RedisLink(NodeState node, RedisWorkers redis, SyncLoop syncer, MethodCatalog catalog) {}
