using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Weir.TestSupport;

/// <summary>What a hosted service has logged. It stays off the console unless a test fails.</summary>
public sealed class ServiceLog(string service) : ILoggerProvider
{
    private const int Capacity = 2000;

    private static readonly ConcurrentQueue<(DateTime Time, string Line)> Warnings = new();
    private readonly ConcurrentQueue<string> _lines = new();

    /// <summary>The latest lines, each as <c>Level category: message</c>.</summary>
    public IReadOnlyCollection<string> Lines => _lines;

    public ILogger CreateLogger(string categoryName) => new Logger(this, categoryName);

    public void Dispose()
    {
    }

    internal static IEnumerable<string> WarningsSince(DateTime time) =>
        Warnings.Where(entry => entry.Time >= time).Select(entry => entry.Line);

    private static void Append<T>(ConcurrentQueue<T> queue, T entry)
    {
        queue.Enqueue(entry);
        if (queue.Count > Capacity)
        {
            queue.TryDequeue(out _);
        }
    }

    private void Add(LogLevel level, string line)
    {
        Append(_lines, line);
        if (level >= LogLevel.Warning)
        {
            Append(Warnings, (DateTime.UtcNow, $"{service}: {line}"));
        }
    }

    private sealed class Logger(ServiceLog log, string category) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            log.Add(logLevel, $"{logLevel} {category}: {formatter(state, exception)} {exception}".TrimEnd());
    }
}
