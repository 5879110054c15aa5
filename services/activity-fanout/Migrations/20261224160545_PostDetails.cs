using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.ActivityFanout.Migrations
{
    /// <inheritdoc />
    public partial class PostDetails : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "details",
                table: "activities",
                type: "text",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "details",
                table: "activities");
        }
    }
}
