using System.Collections.Immutable;

namespace Weir.Simulator.Faults;

/// <summary>Answers chosen requests in place of the role that they were meant for.</summary>
public sealed class HttpFaults
{
    private ImmutableList<Rule> _rules = [];

    /// <summary>Strikes the requests whose path and query hold every part, until the result is disposed.</summary>
    public IDisposable Inject(RequestDelegate reply, params string[] parts) => Inject(reply, int.MaxValue, parts);

    /// <summary>Strikes the next so many requests whose path and query hold every part.</summary>
    public IDisposable Inject(RequestDelegate reply, int times, params string[] parts)
    {
        var rule = new Rule(this, reply, times, parts);
        ImmutableInterlocked.Update(ref _rules, rules => rules.Add(rule));
        return rule;
    }

    public void Clear() => _rules = [];

    internal Task InvokeAsync(HttpContext context, RequestDelegate next) =>
        (_rules.Find(rule => rule.Strikes(RequestLog.TargetOf(context.Request)))?.Reply ?? next)(context);

    private sealed class Rule(HttpFaults owner, RequestDelegate reply, int times, string[] parts) : IDisposable
    {
        private int _left = times;

        public RequestDelegate Reply => reply;

        public bool Strikes(string target) => parts.All(target.Contains) && Interlocked.Decrement(ref _left) >= 0;

        public void Dispose() => ImmutableInterlocked.Update(ref owner._rules, rules => rules.Remove(this));
    }
}
