using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.QueryApi.Migrations
{
    /// <inheritdoc />
    public partial class AddedShares : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long[]>(
                name: "added_post_ids",
                table: "share_changes",
                type: "bigint[]",
                nullable: true);

            migrationBuilder.AddColumn<long[]>(
                name: "adding_account_ids",
                table: "share_changes",
                type: "bigint[]",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "added_post_ids",
                table: "share_changes");

            migrationBuilder.DropColumn(
                name: "adding_account_ids",
                table: "share_changes");
        }
    }
}
