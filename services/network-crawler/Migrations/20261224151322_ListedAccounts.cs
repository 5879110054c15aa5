using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.NetworkCrawler.Migrations
{
    /// <inheritdoc />
    public partial class ListedAccounts : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "listed_accounts",
                columns: table => new
                {
                    list_id = table.Column<long>(type: "bigint", nullable: false),
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    did = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_listed_accounts", x => new { x.list_id, x.account_id });
                });

            migrationBuilder.CreateIndex(
                name: "ix_listed_accounts_account_id",
                table: "listed_accounts",
                column: "account_id");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "listed_accounts");
        }
    }
}
