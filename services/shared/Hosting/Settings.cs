using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Weir.Shared.Hosting;

/// <summary>Typed settings that are checked at start, with a message that names the setting.</summary>
public static class SettingsExtensions
{
    public static OptionsBuilder<T> AddSettings<T>(this IServiceCollection services, string section) where T : class
    {
        services.AddSingleton<IValidateOptions<T>>(new AnnotationValidator<T>(section));
        return services.AddOptions<T>().BindConfiguration(section).ValidateOnStart();
    }

    public static T Settings<T>(this IServiceProvider services) where T : class => services.GetRequiredService<IOptions<T>>().Value;

    public static string RequiredConnectionString(this IServiceProvider services, string name) =>
        services.GetRequiredService<IConfiguration>().GetConnectionString(name)?.Trim() is { Length: > 0 } value
            ? value
            : throw new InvalidOperationException($"The setting ConnectionStrings:{name} is missing.");

    private sealed class AnnotationValidator<T>(string section) : IValidateOptions<T> where T : class
    {
        public ValidateOptionsResult Validate(string? name, T options)
        {
            List<ValidationResult> faults = [];
            return Validator.TryValidateObject(options, new ValidationContext(options), faults, validateAllProperties: true)
                ? ValidateOptionsResult.Success
                : ValidateOptionsResult.Fail(faults.Select(f => $"Setting {section}:{f.MemberNames.FirstOrDefault()}: {f.ErrorMessage}"));
        }
    }
}

/// <summary>The value, if there is one, is an absolute <c>http</c> or <c>https</c> URL.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class HttpUrlAttribute() : ValidationAttribute("It must be a URL that starts with http:// or https://.")
{
    public override bool IsValid(object? value) => value is null or Uri { IsAbsoluteUri: true, Scheme: "http" or "https" };
}
