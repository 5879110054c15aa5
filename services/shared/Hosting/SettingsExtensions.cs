using System.ComponentModel.DataAnnotations;
using System.Reflection;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Weir.Shared.Hosting;

/// <summary>
/// Registers typed settings that are checked at the start, with a message that names the wrong setting.
/// </summary>
public static class SettingsExtensions
{
    public static OptionsBuilder<T> AddSettings<T>(this IServiceCollection services, string section)
        where T : class
    {
        services.AddSingleton<IValidateOptions<T>>(new AnnotationValidator<T>(section));
        return services.AddOptions<T>().BindConfiguration(section).ValidateOnStart();
    }

    public static T Settings<T>(this IServiceProvider services)
        where T : class => services.GetRequiredService<IOptions<T>>().Value;

    public static string RequiredConnectionString(this IServiceProvider services, string name)
    {
        var value = services.GetRequiredService<IConfiguration>().GetConnectionString(name);
        if (string.IsNullOrWhiteSpace(value))
        {
            throw new InvalidOperationException($"The setting ConnectionStrings:{name} is missing.");
        }

        return value.Trim();
    }

    private sealed class AnnotationValidator<T>(string section) : IValidateOptions<T>
        where T : class
    {
        public ValidateOptionsResult Validate(string? name, T options)
        {
            List<ValidationResult> faults = [];
            var context = new ValidationContext(options);
            if (Validator.TryValidateObject(options, context, faults, validateAllProperties: true))
            {
                return ValidateOptionsResult.Success;
            }

            return ValidateOptionsResult.Fail(faults.Select(Describe));
        }

        /// <summary>Names the setting by its key, which is not the property's name if that has been renamed.</summary>
        private string Describe(ValidationResult fault)
        {
            var property = fault.MemberNames.FirstOrDefault() ?? "";
            var key = typeof(T).GetProperty(property)?.GetCustomAttribute<ConfigurationKeyNameAttribute>()?.Name;
            return $"Setting {section}:{key ?? property}: {fault.ErrorMessage}";
        }
    }
}
