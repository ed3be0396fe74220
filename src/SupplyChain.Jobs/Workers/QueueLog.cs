using Hangfire.AspNetCore;
using Hangfire.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using ILoggerFactory = Microsoft.Extensions.Logging.ILoggerFactory;

namespace SupplyChain.Jobs.Workers;

/// <summary>Passes Hangfire's log on, less the stack trace that each of its threads writes every second without the database.</summary>
internal sealed class QueueLog(ILoggerFactory logs, DatabaseWatch watch) : ILogProvider
{
    public ILog GetLogger(string name)
    {
        try
        {
            return new WithoutDatabaseTrouble(new AspNetCoreLogProvider(logs).GetLogger(name), watch);
        }
        catch (ObjectDisposedException)
        {
            // Hangfire has one provider a process, which outlives its host when a process runs several.
            return new AspNetCoreLogProvider(NullLoggerFactory.Instance).GetLogger(name);
        }
    }

    private sealed class WithoutDatabaseTrouble(ILog log, DatabaseWatch watch) : ILog
    {
        public bool Log(LogLevel logLevel, Func<string> messageFunc, Exception? exception = null) =>
            log.Log(watch.Note(exception) is null ? logLevel : LogLevel.Debug, messageFunc, exception);
    }
}
