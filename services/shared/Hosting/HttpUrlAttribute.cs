using System.ComponentModel.DataAnnotations;

namespace Weir.Shared.Hosting;

/// <summary>Requires a setting, if it is given, to be an absolute <c>http</c> or <c>https</c> URL.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class HttpUrlAttribute() : ValidationAttribute("It must be a URL that starts with http:// or https://.")
{
    public override bool IsValid(object? value) =>
        value is null or Uri { IsAbsoluteUri: true, Scheme: "http" or "https" };
}
