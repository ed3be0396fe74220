using System.Runtime.ExceptionServices;

namespace SupplyChain.Model.Engine;

/// <summary>A parallel loop over idle cores that allocates nothing, so it can run in every step. One caller at a time.</summary>
/// <remarks>Its threads are its own: long work on the shared pool would keep web requests waiting.</remarks>
internal sealed class ParallelLoop
{
    private static readonly Stack<HelperThread> IdleHelpers = new(Environment.ProcessorCount);
    private static int s_busyCores;

    [ThreadStatic]
    private static bool t_counted;

    private readonly object _done = new();
    private Action<int>? _body;
    private long _next;
    private int _count,
        _helpers;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Counts the calling thread's core as busy until the result is disposed.</summary>
    public static Occupation OccupyCore()
    {
        if (t_counted)
            return default;
        t_counted = true;
        Interlocked.Increment(ref s_busyCores);
        return new(true);
    }

    /// <summary>Helpers join while cores are idle, and leave between calls when a simulation starts. The first exception ends it.</summary>
    public void For(int count, Action<int> body)
    {
        using var core = OccupyCore();
        (_body, _count, _next, _failure) = (body, count, 0, null);
        do
        {
            for (long spare = count - Volatile.Read(ref _next) - 1; spare > 0 && TryClaimCore(); spare--)
                StartHelper();
        } while (TakeOne());

        // The last calls usually end together, so a short spin saves going to sleep.
        for (int spins = 0; spins < 2000 && Volatile.Read(ref _helpers) > 0; spins++)
            Thread.SpinWait(1);
        lock (_done)
        {
            while (_helpers > 0)
                Monitor.Wait(_done);
        }
        _failure?.Throw();
    }

    private static bool TryClaimCore()
    {
        int busy = Volatile.Read(ref s_busyCores);
        return busy < Environment.ProcessorCount && Interlocked.CompareExchange(ref s_busyCores, busy + 1, busy) == busy;
    }

    private void StartHelper()
    {
        HelperThread? helper;
        lock (IdleHelpers)
            IdleHelpers.TryPop(out helper);
        helper ??= new();
        Interlocked.Increment(ref _helpers);
        helper.Join(this);
    }

    private bool TakeOne()
    {
        long index = Interlocked.Increment(ref _next) - 1;
        if (index >= _count)
            return false;
        try
        {
            _body!((int)index);
        }
        catch (Exception failure)
        {
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(failure), null);
            Interlocked.Exchange(ref _next, _count);
        }
        return true;
    }

    public readonly struct Occupation(bool counted) : IDisposable
    {
        public void Dispose()
        {
            if (!counted)
                return;
            t_counted = false;
            Interlocked.Decrement(ref s_busyCores);
        }
    }

    private sealed class HelperThread
    {
        private readonly object _called = new();
        private volatile ParallelLoop? _loop;

        public HelperThread() => new Thread(Serve) { IsBackground = true, Name = "Idle core" }.UnsafeStart();

        public void Join(ParallelLoop loop)
        {
            lock (_called)
            {
                _loop = loop;
                Monitor.Pulse(_called);
            }
        }

        private void Serve()
        {
            t_counted = true;
            while (true)
            {
                for (int spins = 0; spins < 2000 && _loop is null; spins++)
                    Thread.SpinWait(1);
                lock (_called)
                {
                    while (_loop is null)
                        Monitor.Wait(_called);
                }
                Work(_loop);
            }
        }

        private void Work(ParallelLoop loop)
        {
            while (Volatile.Read(ref s_busyCores) <= Environment.ProcessorCount && loop.TakeOne()) { }

            _loop = null;
            lock (IdleHelpers)
                IdleHelpers.Push(this);
            Interlocked.Decrement(ref s_busyCores);
            lock (loop._done)
            {
                Interlocked.Decrement(ref loop._helpers);
                Monitor.Pulse(loop._done);
            }
        }
    }
}
