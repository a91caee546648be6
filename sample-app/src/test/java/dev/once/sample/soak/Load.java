package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.SampleClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;

/** Callers, an operator and a failing source, all at once. The seed fixes their choices, but not their interleaving. */
final class Load {

    private static final int CALLERS = 8;

    private interface Step {
        void take(Random random) throws InterruptedException;
    }

    private final SampleClient sample;
    private final Random seeds;
    private final Quotes quotes;
    private final Rates rates;
    private final Baskets baskets;
    private final Users users;
    private final Accounts accounts;
    private final List<Bean> beans;
    private final LongAdder flushes = new LongAdder();
    private final LongAdder switches = new LongAdder();
    private final LongAdder priceUpdates = new LongAdder();
    private final LongAdder promotions = new LongAdder();
    private final LongAdder outages = new LongAdder();

    Load(SampleClient sample, long seed) {
        this.sample = sample;
        seeds = new Random(seed);
        quotes = new Quotes(sample);
        rates = new Rates(sample);
        baskets = new Baskets(sample, quotes);
        users = new Users(sample, baskets);
        accounts = new Accounts(sample);
        beans = List.of(quotes.bean(), rates.bean(), baskets.bean(), users.bean());
    }

    /** Returns when the time is up and no request is under way, or throws the first failed check. */
    void run(Duration time) throws InterruptedException, ExecutionException {
        long end = System.nanoTime() + time.toNanos();
        List<Step> actors = new ArrayList<>(Collections.<Step>nCopies(CALLERS, this::call));
        actors.addAll(List.of(this::operate, this::raisePrice, this::promote, this::deposit, this::interruptSource));
        ExecutorService threads = Executors.newFixedThreadPool(actors.size());
        CompletionService<Void> ended = new ExecutorCompletionService<>(threads);
        try {
            for (Step actor : actors) {
                Random random = new Random(seeds.nextLong());
                ended.submit(() -> {
                    while (System.nanoTime() - end < 0) {
                        actor.take(random);
                    }
                    return null;
                });
            }
            for (int count = 0; count < actors.size(); count++) {
                ended.take().get();
            }
            accounts.checkBudgetAndEmptyIt();
        } finally {
            threads.shutdownNow();
        }
    }

    private void call(Random random) {
        switch (random.nextInt(10)) {
            case 0 -> rates.ask(random);
            case 1 -> quotes.askForUnknown(random);
            case 2 -> baskets.ask(random);
            case 3, 4 -> users.askForOffer(random);
            case 5 -> users.askForGreeting(random);
            case 6 -> accounts.ask(random);
            case 7 -> accounts.askForStatement(random);
            default -> quotes.ask(random);
        }
    }

    private void operate(Random random) throws InterruptedException {
        Thread.sleep(random.nextInt(300));
        Bean bean = beans.get(random.nextInt(beans.size()));
        int choice = random.nextInt(4);
        if (choice == 0) {
            bean.disable();
            Thread.sleep(random.nextInt(200));
            bean.enable();
            switches.increment();
        } else if (choice == 1) {
            quotes.pick(random).flushByTag();
            flushes.increment();
        } else {
            bean.flush(random);
            flushes.increment();
        }
    }

    private void raisePrice(Random random) throws InterruptedException {
        Thread.sleep(random.nextInt(600));
        quotes.pick(random).raisePrice();
        priceUpdates.increment();
    }

    private void promote(Random random) throws InterruptedException {
        Thread.sleep(random.nextInt(100));
        users.promote(random);
        promotions.increment();
    }

    private void deposit(Random random) throws InterruptedException {
        Thread.sleep(random.nextInt(200));
        accounts.deposit(random);
    }

    private void interruptSource(Random random) throws InterruptedException {
        Thread.sleep(2_000 + random.nextInt(2_000));
        rates.outage(Duration.ofMillis(500 + random.nextInt(1_000)));
        outages.increment();
    }

    void report() {
        System.out.printf(
                "%s flushes, %s times disabled, %s price updates, %s promotions, %s source outages%n",
                flushes, switches, priceUpdates, promotions, outages);
        beans.forEach(bean -> System.out.println(bean.summary()));
    }

    void checkCounters() {
        users.checkCounters();
        accounts.checkCounters();
        rates.checkCounters();
        for (String result : List.of("hit", "miss", "stale", "bypass")) {
            assertThat(sample.meter("once_gets_total", result))
                    .as("calls with result %s; without any, this run proves too little", result)
                    .isPositive();
        }
    }
}
